import { Map as MapIcon, Truck } from "lucide-react";
import { CardTool, defineLink, definePanel, defineSlot, useScreenData } from "#ledge/panel";
import type { neighbours, vans } from "./tables.ts";

function Neighbours({ row }) {
  const count = useScreenData<typeof neighbours>("neighbours");
  if (row.name.startsWith("Broken")) throw new Error("The van is broken.");
  return <section aria-label="Nearby">{`Vans in ${row.town}: ${count}`}</section>;
}

function Searched({ q }) {
  return <p>You searched for {q}.</p>;
}

export const vansPanel = definePanel<typeof vans>("vans", {
  buttons: [({ row }) => <a href={`/maps/${row.town}`}>Show on a map</a>],
  sections: [Neighbours],
  listTools: [
    ({ query }) => (
      <CardTool title="Your search" Component={Searched} props={{ q: query.q }}>
        <MapIcon /> <span>Explain</span>
      </CardTool>
    ),
  ],
});

export const planIcon = defineLink({ to: "/admin/_/van-plan", icon: <Truck />, label: "Van plan, <today>" });

export const greeting = defineSlot("overview", () => <p>All vans are insured.</p>);
