import "./presence.css";
import { defineLiveTransport } from "../../ui/client/live-transport.ts";
import { definePanel } from "../../ui/forms/define-panel.ts";
import { Presence } from "./presence-line.tsx";
import { liveSocket } from "./socket.ts";

export const transport = defineLiveTransport((table, { userId, seq }, listener) =>
  liveSocket(userId).subscribe(table, seq, listener),
);

export const presence = definePanel("*", {
  buttons: [({ table, row }) => !table.view && <Presence table={table} rowKey={row._key} />],
});
