export { Chart, ChartStyles } from "./chart.tsx";
