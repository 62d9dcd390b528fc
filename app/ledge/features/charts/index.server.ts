export { type ChartRequest, loadChart } from "./load-chart.ts";
export type { ChartData } from "./chart-data.ts";
