import type { Database } from "../../core/data/database.ts";
import { commits } from "../../core/data/tables.ts";
import { DAY, toWall, writePattern } from "../../core/schema/calendar.ts";

const CHARTED_DAYS = 14;

/** A filter for the commits that the viewer may see. */
export function ownActivity({ context: { caller } }: Database): { actorId?: string } {
  return caller.user?.role === "admin" ? {} : { actorId: caller.user?.id ?? "" };
}

/** How many commits the viewer may see on each of the last days, in their zone. Each count stops at 1,001. */
export function dailyActivity(db: Database): Promise<{ day: string; count: number }[]> {
  const { zone } = db.context;
  const today = toWall(new Date(), zone).getTime();
  const own = ownActivity(db);
  return Promise.all(
    Array.from({ length: CHARTED_DAYS }, async (_, index) => {
      const day = writePattern(new Date(today - (CHARTED_DAYS - 1 - index) * DAY), "YYYY-MM-DD");
      return { day, count: await db.count(commits, { filter: { at: day, ...own }, count: "capped" }) };
    }),
  );
}
