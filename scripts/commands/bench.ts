import { availableParallelism, cpus } from "node:os";
import { measureAggregates } from "../bench/aggregates.ts";
import { measureColdStart } from "../bench/cold-start.ts";
import { measureCpu } from "../bench/cpu.ts";
import { MANY_TABLES } from "../bench/many-tables-app.ts";
import { measureManyTables } from "../bench/many-tables.ts";
import { measureOpening } from "../bench/open-record.ts";
import { measureDistantD1, measureLargeTable, measureLatency } from "../bench/latency.ts";
import { measureLive } from "../bench/live.ts";
import { measureScrolling } from "../bench/scroll.ts";
import { measureSizes } from "../bench/sizes.ts";
import { measureSlowDevice } from "../bench/slow-device.ts";
import { onStage, SHOP, type Stage, type StageApp } from "../bench/stage.ts";
import { measureThroughput } from "../bench/throughput.ts";
import { measureBackups, measureRules, measureTransfer } from "../bench/transfer.ts";
import { measureUploads } from "../bench/upload-memory.ts";
import { CommandError } from "../../cli/errors.ts";

// Those that weigh memory go first: what the other parts leave on the heap would count as theirs.
const PARTS = {
  uploads: measureUploads,
  backups: measureBackups,
  transfer: measureTransfer,
  rules: measureRules,
  latency: measureLatency,
  large: measureLargeTable,
  aggregates: measureAggregates,
  distant: measureDistantD1,
  cpu: measureCpu,
  cold: measureColdStart,
  throughput: measureThroughput,
  live: measureLive,
  scroll: measureScrolling,
  slow: measureSlowDevice,
  open: measureOpening,
  sizes: measureSizes,
};

type Parts = Record<string, (stage: Stage) => object[] | Promise<object[]>>;

const STAGES: [StageApp, Parts][] = [
  [SHOP, PARTS],
  [MANY_TABLES, { tables: measureManyTables }],
];

export async function run(args: string[]): Promise<void> {
  const names = STAGES.flatMap(([, parts]) => Object.keys(parts));
  const unknown = args.find((name) => !names.includes(name));
  if (unknown)
    throw new CommandError(`"${unknown}" is not a part. Give none, or some of: ${names.join(", ")}.`);
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}. Building…`);
  for (const [app, parts] of STAGES) {
    const chosen = Object.entries(parts).filter(([name]) => args.length === 0 || args.includes(name));
    if (chosen.length === 0) continue;
    await onStage(app, async (stage) => {
      for (const [, measure] of chosen) console.table(await measure(stage));
    });
  }
}
