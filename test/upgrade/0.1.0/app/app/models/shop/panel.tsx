import Chip from "@mui/joy/Chip";
import { Store } from "lucide-react";
import { definePanel } from "#ledge/forms";
import { defineFormFunctions } from "#ledge/stored-forms";
import type { customers } from "./tables.ts";

export const customersPanel = definePanel<typeof customers>("customers", {
  icon: <Store />,
  cells: { tier: ({ row }) => <Chip>{`Tier ${row.tier}`}</Chip> },
  form: {
    fields: { name: { placeholder: "Who is buying" } },
    exclude: ["badge"],
    layout: [["name", "email"]],
  },
});

export const functions = defineFormFunctions({ withTax: (net) => Number(net) * 1.5 });
