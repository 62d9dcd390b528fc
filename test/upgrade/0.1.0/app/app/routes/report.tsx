import { Button, Typography } from "@mui/joy";
import { Truck } from "lucide-react";
import type { ReactElement } from "react";
import { useLoaderData } from "react-router";
import { hasFlag, hasScope } from "#ledge/audience/server";
import { requireUser, withLedge } from "#ledge/context/server";
import type { Database } from "#ledge/data/server";
import { useToast } from "#ledge/joy";
import { shopEnv } from "../models/shop/env.ts";
import { orders } from "../models/shop/tables.ts";

async function turnover(db: Database): Promise<number> {
  const { data } = await db.list(orders, { limit: 500 });
  return data.reduce((sum, { total = 0 }) => sum + total, 0);
}

export const loader = withLedge(async (args) => {
  requireUser(args, "editor");
  const [total, isNew] = await Promise.all([turnover(args.db), hasFlag(args, "new-report")]);
  const { CURRENCY } = shopEnv.read(args.env);
  return { line: `Turnover ${total} ${CURRENCY}, flag ${isNew}, billing ${hasScope(args, "billing")}` };
});

export default function Report(): ReactElement {
  const { line } = useLoaderData<typeof loader>();
  const toast = useToast();
  return (
    <section>
      <Typography level="h1">{line}</Typography>
      <Button type="button" startDecorator={<Truck />} onClick={() => toast("The van is called.")}>
        Call the van
      </Button>
    </section>
  );
}
