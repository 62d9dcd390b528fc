import { redirect } from "react-router";
import { safeReturnPath } from "../../../core/auth/sign-in.tsx";
import { preferenceCookie, SCHEME_COOKIE } from "../../client/viewer.ts";
import { readFormData, textOf } from "../../../core/http/body.ts";
import { withLedge } from "../../../core/http/route.ts";

export const loader = (): Response => redirect("/admin");

export const action = withLedge(async (ledge) => {
  const form = await readFormData(ledge);
  const cookie = preferenceCookie(SCHEME_COOKIE, textOf(form, "scheme") === "dark" ? "dark" : "light");
  return redirect(safeReturnPath(textOf(form, "next")), { status: 303, headers: { "set-cookie": cookie } });
});
