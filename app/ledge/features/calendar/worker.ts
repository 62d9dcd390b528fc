export { calendarLayout } from "./load-calendar.ts";
