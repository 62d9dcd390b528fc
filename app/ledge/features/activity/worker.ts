export { commitsModel } from "./models.ts";
export { commitChanges, recentActivity } from "./read-activity.ts";
