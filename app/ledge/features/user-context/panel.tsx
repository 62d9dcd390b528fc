import { defineSlot } from "../../ui/client/slots.tsx";
import { NotificationBell } from "./bell.tsx";
import { ResourceProvider } from "./resource-context.tsx";

export const provider = defineSlot("provider", ResourceProvider);
export const bell = defineSlot("sidebar", NotificationBell);
