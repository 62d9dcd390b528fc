import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ScrollManager } from "../../../app/ledge/ui/client/scroll-manager.ts";

const ROW_HEIGHT = 10;
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** A keyset query over `ids`, which the test may change between requests. */
function listOf(ids) {
  const source = { ids, isDown: false };
  const load = async ({ after, before, limit }) => {
    if (source.isDown) throw new Error("offline");
    const found = before
      ? source.ids.filter((id) => before === "end" || id < Number(before)).slice(-limit)
      : source.ids.filter((id) => after === undefined || id > Number(after)).slice(0, limit);
    return {
      data: found.map((id) => ({ _key: String(id) })),
      prev: found[0] > source.ids[0] ? String(found[0]) : null,
      next: found.at(-1) < source.ids.at(-1) ? String(found.at(-1)) : null,
    };
  };
  return { source, load };
}

const idsIn = (manager) => manager.state.rows.map(({ _key }) => Number(_key));

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ scroll: fc.integer({ min: -80, max: 80 }) }) },
  fc.record({ insert: fc.integer({ min: -20, max: 420 }).map((id) => id + 0.5) }),
  fc.record({ remove: fc.nat(400) }),
);

test("after any scrolling and writing, the window is a small unbroken run around the row in view", async () => {
  const shape = [fc.nat(400), fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 3 })] as const;
  await fc.assert(
    fc.asyncProperty(
      ...shape,
      fc.array(step, { maxLength: 40, size: "max" }),
      async (size, visible, bufferFactor, steps) => {
        const { source, load } = listOf(upTo(size));
        const viewportHeight = visible * ROW_HEIGHT;
        const manager = new ScrollManager({ load, minRowHeight: ROW_HEIGHT, viewportHeight, bufferFactor });
        const buffer = visible * bufferFactor;
        await manager.scrolled({});
        let inView = idsIn(manager)[0];
        for (const { scroll = 0, insert, remove } of steps) {
          if (insert !== undefined)
            source.ids = [...new Set([...source.ids, insert])].toSorted((a, b) => a - b);
          source.ids = source.ids.filter((id) => id !== remove || id === inView);
          if (!scroll) await manager.refresh();
          const loaded = idsIn(manager);
          expect(loaded.find((id) => id === inView)).toBe(inView);
          inView = loaded[Math.max(0, Math.min(loaded.length - 1, loaded.indexOf(inView) + scroll))];
          await manager.scrolled({ firstKey: String(inView) });

          const ids = idsIn(manager);
          const start = Math.max(0, source.ids.indexOf(ids[0]));
          const at = ids.indexOf(inView);
          expect(ids).toEqual(source.ids.slice(start, start + ids.length));
          expect(at).toBeGreaterThanOrEqual(manager.state.hasBefore ? buffer : Math.min(0, ids.length - 1));
          expect(ids.length - at).toBeGreaterThanOrEqual(manager.state.hasAfter ? visible + buffer : 0);
          expect(ids.length).toBeLessThanOrEqual(2 * visible + 12 * buffer);
        }
      },
    ),
    { seed: 6, numRuns: 150 },
  );
});

test("scrolling through 20,000 rows and back shows each once, and never holds more than at the start", async () => {
  const { load } = listOf(upTo(20_000));
  const manager = new ScrollManager({ load, minRowHeight: ROW_HEIGHT, viewportHeight: 20 * ROW_HEIGHT });
  await manager.scrolled({});
  const tops = upTo(1000).map((screen) => screen * 20);
  for (const top of [...tops, ...tops.toReversed()]) {
    await manager.scrolled({ firstKey: String(top) });
    const ids = idsIn(manager);
    expect(ids.slice(ids.indexOf(top)).slice(0, 20)).toEqual(upTo(20).map((index) => top + index));
    expect(ids.length).toBeLessThanOrEqual(260);
  }
});

test("a feed follows its newest end while that is in view, and stays put once it is not", async () => {
  const { source, load } = listOf(upTo(100));
  const manager = new ScrollManager({ load, minRowHeight: ROW_HEIGHT, viewportHeight: 50, follow: "end" });
  await manager.refresh();
  expect(idsIn(manager).at(-1)).toBe(99);
  source.ids = upTo(200);
  await manager.refresh();
  expect([idsIn(manager).at(-1), manager.state.following]).toEqual([199, true]);

  await manager.scrolled({ firstKey: "187" });
  source.ids = upTo(300);
  await manager.refresh();
  expect(idsIn(manager)).toContain(187);
  expect(manager.state).toMatchObject({ following: false, hasAfter: true });
});

test("a failed request keeps the rows, reports itself, and is tried again", async () => {
  const { source, load } = listOf(upTo(100));
  const manager = new ScrollManager({ load, minRowHeight: ROW_HEIGHT, viewportHeight: 50 });
  await manager.scrolled({});
  source.isDown = true;
  await manager.scrolled({ firstKey: "10" });
  expect([idsIn(manager), manager.state.error]).toEqual([upTo(15), new Error("offline")]);
  source.isDown = false;
  await manager.scrolled({ firstKey: "10" });
  expect([idsIn(manager), manager.state.error]).toEqual([upTo(25), undefined]);
});
