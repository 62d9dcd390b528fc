import { CommandError } from "../../../cli/errors.ts";
import type { Client } from "../client.ts";
import type { Server } from "../server.ts";

interface Run {
  status: string;
  error: string | null;
  output: unknown;
}

async function readRun(admin: Client, id: string): Promise<Run> {
  const { data } = await admin.get<{ data: Run }>(`_runs/${id}`);
  if (["failed", "cancelled"].includes(data.status))
    throw new CommandError(`Run ${id} is ${data.status}: ${data.error}`);
  return data;
}

export function waitUntilCompleted(server: Server, admin: Client, id: string): Promise<Run> {
  return server.waitFor(`run ${id} to complete`, async () => {
    const run = await readRun(admin, id);
    return run.status === "completed" ? run : undefined;
  });
}

export async function waitUntilAsleep(server: Server, admin: Client, id: string): Promise<void> {
  await server.waitFor(`run ${id} to sleep`, async () => {
    await readRun(admin, id);
    const sleeping = `ledge_run_steps?filter[runId][eq]=${id}&filter[status][eq]=sleeping`;
    return (await admin.get<{ data: object[] }>(sleeping)).data.length > 0;
  });
}
