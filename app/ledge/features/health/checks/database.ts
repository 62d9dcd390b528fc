import { defineHealthCheck } from "../../../core/background/define-health-check.ts";
import { formatSize } from "../../../core/schema/file-size.ts";
import { healthEnv } from "../env.ts";

const LIMITS = { free: 500_000_000, paid: 10_000_000_000 };
const WARN_FROM = 0.8;
const FAIL_FROM = 0.95;
const SHRINK =
  "lower HISTORY_DAYS, move blobs to file columns or archive old rows. A full database refuses every write.";

export const databaseCheck = defineHealthCheck({
  name: "database",
  label: "Database",
  monitored: true,
  advice:
    "Look at cloudflarestatus.com, and at the database in Cloudflare's dashboard. On the free plan, D1 stops once the day's rows are used up.",
  async run({ env, kit }) {
    const { size_after: size } = (await kit.env.DB.prepare("select 1").run()).meta;
    const plan = healthEnv.read(env).CLOUDFLARE_PLAN;
    const limit = LIMITS[plan ?? "paid"];
    const detail = `It holds ${formatSize(size)} of the ${plan ?? "paid"} plan's ${formatSize(limit)} (${Math.floor((size / limit) * 100)}%).`;
    if (size >= limit * WARN_FROM) {
      const advice =
        plan === "free" ? `Move to the paid plan, or ${SHRINK}` : `This limit cannot be raised, so ${SHRINK}`;
      return { status: size >= limit * FAIL_FROM ? "failed" : "warning", detail, advice };
    }
    if (!plan && size >= LIMITS.free * WARN_FROM && size <= LIMITS.free) {
      const advice = `The free plan stops at ${formatSize(LIMITS.free)}. Set CLOUDFLARE_PLAN to "free" or "paid" under [vars] in wrangler.toml.`;
      return { status: "warning", detail, advice };
    }
    return { status: "ok", detail };
  },
});
