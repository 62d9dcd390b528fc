import { spawn } from "node:child_process";

const STOP_SIGNALS = /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]);

/** npm's arguments for a quiet install from the lockfile, even under an outer `npm pack --dry-run`. */
export const INSTALL = "ci --include=dev --dry-run=false --no-audit --no-fund --loglevel=error".split(" ");

/**
 * Runs a program in this terminal and says whether it succeeded. A signal stops the program and not this
 * process, which has yet to tidy up.
 * @param {"node" | "npm"} program
 * @param {string[]} args
 * @param {string} cwd
 * @param {{ output?: "inherit" | "stderr" | "ignore", env?: object }} options `output` is where its standard output goes.
 * @returns {Promise<boolean>}
 */
export async function succeeds(program, args, cwd, { output = "inherit", env } = {}) {
  const child = spawn(program === "node" ? process.execPath : program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", output === "stderr" ? process.stderr : output, "inherit"],
    shell: program === "npm" && process.platform === "win32",
  });
  /** @param {NodeJS.Signals} signal */
  const stop = (signal) => child.kill(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    return await new Promise((resolve, reject) => {
      child.once("error", reject);
      child.once("exit", (code) => resolve(code === 0 && !child.killed));
    });
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
