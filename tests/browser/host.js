// A host of the built site that a test can update, break and stop.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";

import { DIST, serve, site } from "../../scripts/server.js";
import { smallCourse } from "./small-course.js";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

export class Host {
  /** The path of every request so far, from the site's root. */
  requests = [];
  /** By path, the text to serve in place of the built file, or the status to fail with. */
  answers = new Map();

  /** Serves the small course at `root`, and again as another site in its folder `inner/`. */
  static async start(test, options) {
    const host = new Host();
    const handler = (...request) => host.#answer(...request);
    const server = await serve({ "/site/inner/": handler, "/site/": handler }, options);
    host.root = `${server.origin}/site/`;
    host.stop = server.close;
    test.after(server.close);
    await host.publish();
    return host;
  }

  /** Publishes a version: the built site with this course, and these texts in place of files. */
  async publish(course = smallCourse(), texts = {}) {
    const { files } = JSON.parse(await builtFile("manifest.json"));
    this.answers = new Map(
      Object.entries({ ...texts, "course/course.json": JSON.stringify(course) }),
    );
    for (const [path, text] of this.answers) {
      files[path] = { sha256: sha256(text), size: Buffer.byteLength(text) };
    }
    const version = sha256(JSON.stringify(files));
    this.answers.set("manifest.json", JSON.stringify({ version, files }));
  }

  #answer(path, request, response) {
    this.requests.push(path);
    const answer = this.answers.get(path);
    if (answer === undefined) return site(DIST)(path, request, response);
    if (typeof answer === "number") return response.writeHead(answer).end();
    const type = path.endsWith(".js") ? "text/javascript" : "application/json";
    response.writeHead(200, { "Content-Type": type }).end(answer);
  }
}

export function builtFile(path) {
  return readFile(`${DIST}/${path}`, "utf8");
}
