// Courses as `course/course.json` holds them, so that tests of the page do not hang on the lessons.

export const python = (text) => ({ language: "python", text });

export const MARKUP = "<u>mine<u>";

const environment = {
  settings: { "spark.master": "local[2]", "spark.sql.session.timeZone": "UTC" },
  data: [{ path: "candy.csv", source: { generated: { name: "candy", rows: 200 } } }],
  setup: python(`candy = spark.read.csv("candy.csv", header=True, inferSchema=True)
candy.createOrReplaceTempView("candy")`),
};

function lesson(id, title, blocks) {
  return { id, title, summary: `All about ${id}.`, environment, blocks };
}

function exercise(id, kind, title, starter, answer, more = {}) {
  const solution = { answer, explanation: `That is how *${id}* works.` };
  const lists = { choices: [], wrong_answers: [], hints: [] };
  const basics = { id, kind, title, prompt: "Give it a try.", points: 1, ordered: false };
  return { exercise: { ...basics, ...lists, starter: python(starter), solution, ...more } };
}

export const ANSWERS = {
  large: 'candy.where("Count > 90")',
  typo: 'colours = candy.select("Color")\ncolours',
  shuffle: 'candy.select("State")',
};

const answer = (id) => ({ code: python(ANSWERS[id]) });

const INTRODUCTION = `A filter keeps some rows. See [grouping](#/lesson/grouping), and ${MARKUP}.

![A foreign image](https://example.org/a.png) [A script](javascript:alert(1))

| Method | Keeps |
|---|---|
| \`where\` | rows |`;

/** One of each kind of block. Each call gives a copy that a test may change. */
export function smallCourse() {
  const totals = python('candy.groupBy("Color").count().orderBy("Color").show()');
  const filtering = lesson("filtering", "Filtering", [
    { text: INTRODUCTION },
    { example: { id: "totals", code: totals, picture: "shuffle" } },
    exercise("large", "write", "Large orders", "candy", answer("large"), {
      hints: ["Try `where`.", "It takes `Count > 90`."],
      wrong_answers: [
        { answer: { code: python('candy.where("Count < 90")') }, message: "The *other* way." },
      ],
    }),
  ]);
  const grouping = lesson("grouping", "Grouping", [
    { text: "After filtering, a shuffle brings equal keys together." },
    exercise("typo", "fix", "A typo", ANSWERS.typo.replace(/s$/, "z"), answer("typo")),
    exercise("shuffle", "tune", "No shuffle", `${ANSWERS.shuffle}.repartition(3)`, answer("shuffle"), {
      check: python("no_exchange()"),
    }),
    exercise("rows", "predict", "How many rows?", "print(candy.count())", { choice: 1 }, {
      choices: ["A hundred", "Two hundred"],
      wrong_answers: [{ answer: { choice: 0 }, message: "There are more." }],
    }),
  ]);
  const chapters = [
    { title: "Basics", lessons: [filtering, grouping] },
    { title: "Afterword", lessons: [lesson("reading", "Further reading", [{ text: "The end." }])] },
  ];
  return { id: "small", title: "Small course", description: "", assignment: false, chapters };
}

/** Thirteen chapters of eight lessons. */
export function largeCourse() {
  const range = (length) => [...Array(length).keys()];
  const chapters = range(13).map((chapter) => ({
    title: `Chapter ${chapter}`,
    lessons: range(8).map((number) =>
      lesson(`l${chapter}-${number}`, `Lesson ${chapter}.${number}`, [
        exercise("large", "write", "Large orders", "candy", answer("large")),
      ]),
    ),
  }));
  return { ...smallCourse(), chapters };
}
