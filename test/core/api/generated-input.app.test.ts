import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { ACCESS_CASES } from "../../support/access-cases.ts";
import { cast, worker } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { signedIn } from "../../support/client.ts";
import { watchConsole } from "../../support/mailbox.ts";

const seen = watchConsole();
const SEED = 7;
const RUNS = 700;
const statuses = [];
const pick = (words) => fc.constantFrom(...words.split(" "));
let as;

const FIELDS =
  "id title slug published publishedAt authorId coverId postId name email role schema tags __proto__ constructor _key _label";
const AWKWARD = [
  "",
  " ",
  "\0",
  "\r\nX: y",
  "'; --",
  '"',
  "%",
  "%zz",
  "../..",
  "~",
  "1~2~3",
  "_",
  "-1",
  "1e999",
  "9".repeat(40),
  "NaN",
  "null",
  "end",
  "toString",
  "😀",
  "é".repeat(600),
  "2024-02-30",
  "275760-09-13",
  "<b>",
  "id~1",
  "publishedAt--id~~1",
];
const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  pick(FIELDS),
  pick(
    "1 2 true posts comments ledge_users ledge_files ledge_forms ledge_runs ledge_answers_pitch pitch csv xlsx",
  ),
  fc.string({ unit: "binary", maxLength: 8 }),
);
const bodyKey = pick(
  `${FIELDS} key keys all count set delete action input operations type table values expect $keyOf _expect value ids etags response at body folderId`,
);
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.constantFrom(null, true, 0, 1, -1.5, 2 ** 60, "\ud800"),
    fc.array(tie("json"), { maxLength: 3 }),
    fc.dictionary(bodyKey, tie("json"), { maxKeys: 3 }),
  ),
}));
const filter = fc
  .tuple(pick(FIELDS), pick("eq neq gt lte in not_in contains is_null what"))
  .map(([field, operator]) => `filter[${field}][${operator}]`);
const parameter = fc.oneof(
  filter,
  pick(
    "q sort limit after before count fields format name size type folder op token next version match sheet encoding zone map[a] older",
  ),
);
const formEntry = pick(`${FIELDS} _form _once _action _find _remove token next user retry scheme intent`);

/** Sends a request, and fails if it made the server fail. */
async function survives(send) {
  const { status, text: body } = await send();
  statuses.push(status);
  expect([status < 500, seen.errors.splice(0)], body.slice(0, 200)).toEqual([true, []]);
}

beforeAll(async () => {
  as = await cast();
  await resetBlog(as);
});

test("no route fails on a generated query, cursor, key or body", async () => {
  const request = fc.record({
    route: fc.constantFrom(...ACCESS_CASES.filter(([, path]) => path !== "/logout")),
    isAdmin: fc.boolean(),
    swap: fc.option(fc.tuple(fc.nat(2), text), { freq: 2 }),
    query: fc.array(fc.tuple(parameter, text), { maxLength: 2 }),
    more: fc.dictionary(bodyKey, json, { maxKeys: 2 }),
    entries: fc.dictionary(formEntry, text, { maxKeys: 2 }),
  });
  const admin = await signedIn(worker, as.admin.user);
  const property = fc.asyncProperty(
    request,
    ({ route: [method, address, body], isAdmin, swap, query, more, entries }) => {
      const [path, search] = address.replace("$form", "pitch").split("?");
      const parts = path.split("/");
      if (swap) parts[Math.max(1, parts.length - 1 - swap[0])] = encodeURIComponent(swap[1]);
      const url = `${parts.join("/").replace(/^\/+/, "/")}?${new URLSearchParams([...query, ...new URLSearchParams(search)])}`;
      const sent = body && Object.assign({}, body, method === "submit" ? entries : more);
      return survives(() => (isAdmin ? admin : as.author)[method](url, sent));
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  expect(statuses).toEqual(expect.arrayContaining([200, 201, 303, 400, 403, 404, 422]));
});

test("no generated schema fails to be stored or refused, shown, answered or listed", async () => {
  const key = pick("a b c country fy_start fy_end id");
  const expression = fc
    .array(fc.oneof(key, pick('1 "x" + / == && ! ( ) sum( days( round( , . ? : [ ] today()')), {
      maxLength: 5,
    })
    .map((parts) => parts.join(" "));
  const type = pick(
    "text textarea email tel number date select radio checkbox switch country_code file file_explorer table note calculated group dynamic_list",
  );
  const odd = fc.dictionary(
    pick("label required default_value min max step_size fromDate error_key options columns"),
    json,
    { maxKeys: 1 },
  );
  const cell = fc.record({ key: pick("x y"), type });
  const usual = { options: ["1", "2"], formula: "1" };
  const field = fc
    .tuple(
      fc.record({
        key,
        type,
        condition: fc.option(expression, { freq: 2 }),
        columns: fc.tuple(cell),
        fields: fc.tuple(cell),
      }),
      fc.option(odd, { freq: 2 }),
    )
    .map(([own, more]) => ({ ...usual, ...own, ...more }));
  let [count, stored] = [0, 0];
  const property = fc.asyncProperty(
    fc.uniqueArray(field, { minLength: 1, maxLength: 2, selector: (one) => one.key }),
    json,
    async (fields, answer) => {
      const slug = `generated-${++count}`;
      const created = await as.editor.post("ledge_forms", {
        slug,
        schema: { entity: "Generated", steps: { only: fields } },
      });
      await survives(() => created);
      if (created.status !== 201) return;
      stored += 1;
      await survives(() => as.reader.page(`/f/${slug}`));
      await survives(() => as.reader.post(`_forms/${slug}`, { [fields[0].key]: answer }));
      await survives(() => as.editor.get(`_export/ledge_answers_${slug}`));
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 150, endOnFailure: true });
  expect(stored).toBeGreaterThan(20);
});

test("past each limit comes a clear refusal", async () => {
  const operators = ["eq", "neq", "contains", "starts_with", "ends_with", "in", "not_in"];
  const many = ["title", "slug", "content", "editorNotes", "a", "b", "c", "d"].flatMap((field) =>
    operators.map((one) => `filter[${field}][${one}]=x`),
  );
  const deep = `{"title":${"[".repeat(50_000)}${"]".repeat(50_000)}}`;
  const answers = [
    await as.admin.get(`posts?${many.join("&")}`),
    await as.admin.get("posts?limit=501"),
    await as.admin.send("POST", "/api/v1/posts", deep),
    await as.admin.post("posts", { title: "a".repeat(16_000_001) }),
  ];
  expect(answers.map(({ status, json: { detail } }) => `${status} ${detail}`)).toEqual([
    "400 Filter by at most 50 conditions.",
    "400 limit must be a whole number from 1 to 500.",
    "400 The body is nested more than 128 levels deep.",
    "413 The request is larger than 16 MB.",
  ]);
  const limited = await signedIn(worker, as.author2.user, { vars: { REQUESTS_PER_MINUTE: "2" } });
  const [first, , third] = [
    await limited.get("posts"),
    await limited.get("posts"),
    await limited.get("posts"),
  ];
  expect([first.status, third.status, Number(third.headers.get("retry-after")) > 0]).toEqual([
    200,
    429,
    true,
  ]);
});
