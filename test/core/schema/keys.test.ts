import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeKey, encodeKey, exactInteger } from "../../../app/ledge/core/schema/keys.ts";

const words = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom("new", "", "_n", "1", "-0", "01", "a~b", "..", "\ufeff"),
);
const anything = fc.oneof(
  words,
  fc.constant(null),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(exactInteger),
  fc.double({ noNaN: true, noDefaultInfinity: true }).filter((real) => !Object.is(real, -0)),
  fc.uint8Array(),
);
const part = fc.oneof(
  fc.tuple(words, fc.constant("text")),
  fc.tuple(anything, fc.constantFrom("integer", "blob")),
);

test("any key is URL-safe, is never a route's word, and decodes to itself", async () => {
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 3 }), (parts) => {
    const [values, affinities] = [parts.map(([value]) => value), parts.map(([, affinity]) => affinity)];
    const key = encodeKey(values, affinities);
    expect(key).toMatch(/^(?!new$)[\w~-]+$/);
    expect(decodeKey(key, affinities)).toEqual(values);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  [[42], "integer", "42"],
  [[-9007199254740993n], "integer", "-9007199254740993"],
  [["123e4567-e89b-42d3-a456-426614174000"], "text", "123e4567-e89b-42d3-a456-426614174000"],
  [["new"], "text", "_6Eew"],
  [["a/b", "ü"], "text", "a_2Fb~_C3_BC"],
])("%s is written as it is in stored URLs", (values, affinity, key) => {
  expect(
    encodeKey(
      values,
      values.map(() => affinity),
    ),
  ).toBe(key);
});
