import { CommandError } from "../errors.ts";
import { listSecrets } from "./secrets.ts";
import { failedWith, type Wrangler, WranglerError } from "./wrangler.ts";

function requireLogin(wrangler: Wrangler): void {
  try {
    wrangler.capture(["whoami", "--json"]);
  } catch (error) {
    if (failedWith(error, /"loggedIn":\s*false|Not logged in/)) {
      throw new CommandError(
        "Wrangler is not logged in. Run `npx wrangler login`, or set CLOUDFLARE_API_TOKEN.",
      );
    }
    // A token may have the right to deploy, and not the right to list accounts. The next command will tell.
    if (!(error instanceof WranglerError)) throw error;
  }
}

/** Makes sure that wrangler can act for one account, and returns the names of the Worker's secrets there. */
export function enterAccount(wrangler: Wrangler, worker: string): string[] {
  requireLogin(wrangler);
  try {
    return listSecrets(wrangler, worker);
  } catch (error) {
    if (!failedWith(error, /More than one account available/)) throw error;
    const accounts = error.output.match(/`.*`: `\w+`/g) ?? [];
    throw new CommandError(
      [
        "This login has several accounts. Put one's id in wrangler.toml as account_id, or in CLOUDFLARE_ACCOUNT_ID.",
        ...accounts.map((account) => account.replaceAll("`", "")),
      ].join("\n    "),
    );
  }
}
