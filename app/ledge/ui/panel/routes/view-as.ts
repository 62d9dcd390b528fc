import { redirect } from "react-router";
import { startViewingAs, stopViewingAs } from "../../../core/auth/view-as.ts";
import { readFormData, textOf } from "../../../core/http/body.ts";
import { inPanel } from "../panel-route.server.ts";

export const loader = (): Response => redirect("/admin");

export const action = inPanel(async (ledge) => {
  const key = textOf(await readFormData(ledge), "user");
  await (key ? startViewingAs(ledge, key) : stopViewingAs(ledge));
  return redirect("/admin", 303);
});
