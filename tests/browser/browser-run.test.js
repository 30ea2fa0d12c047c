// `./dev browser-run`, as a user calls it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

const DEV = fileURLToPath(new URL("../../dev", import.meta.url));

const scratch = mkdtempSync(path.join(tmpdir(), "kindling-"));
after(() => rmSync(scratch, { recursive: true }));

function write(file, text) {
  mkdirSync(path.dirname(path.join(scratch, file)), { recursive: true });
  writeFileSync(path.join(scratch, file), text);
}

function browserRun(args, variables = {}) {
  const env = { ...process.env, ...variables };
  const options = { cwd: path.join(scratch, "here"), env, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(DEV, ["browser-run", ...args], options);
  return { status, stdout, stderr };
}

write("elsewhere/50% #1.csv", "a\nb\nc\n");
write("here/fails.py", "print('before')\n1 / 0\n");
symlinkSync("../elsewhere", path.join(scratch, "here/data"));
symlinkSync(".", path.join(scratch, "here/loop"));
symlinkSync("nowhere", path.join(scratch, "here/dangling"));

test("a script gets its arguments, its neighbours, the directory's files and the zone", () => {
  write("scripts/neighbour.py", "CODE = 3\n");
  write(
    "scripts/job.py",
    `
import os, sys, time, neighbour
from pyspark.sql import SparkSession
print(sys.argv[1:], sorted(os.listdir()), time.localtime(0).tm_hour)
print(SparkSession.builder.getOrCreate().read.csv("loop/data").count())
print("aside", file=sys.stderr)
sys.exit(neighbour.CODE)`,
  );
  const result = browserRun(["../scripts/job.py", "--flag", "two words"], { TZ: "Asia/Tokyo" });
  const stdout = "['--flag', 'two words'] ['data', 'fails.py', 'loop'] 9\n3\n";
  assert.deepEqual(result, { status: 3, stdout, stderr: "aside\n" });
});

test("an exception is reported, with exit code 1", () => {
  const { status, stdout, stderr } = browserRun(["fails.py"]);
  assert.deepEqual({ status, stdout }, { status: 1, stdout: "before\n" });
  assert.match(stderr, /ZeroDivisionError/);
});

test("a missing script and a bad thread count are named", () => {
  const missing = browserRun(["absent.py"]);
  assert.deepEqual([missing.status, missing.stderr], [2, "browser-run: no such file: absent.py\n"]);
  const bad = browserRun(["fails.py"], { KINDLING_THREADS: "many" });
  assert.equal(bad.status, 2);
  assert.match(bad.stderr, /KINDLING_THREADS.*"many"/);
});
