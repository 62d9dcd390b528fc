import type { AppConfig } from "../../core/config/app-config.ts";
import type { FeatureName } from "../../features/list.ts";

/** Types the default export of `app/ledge.config.ts`. */
export function defineConfig(config: AppConfig<FeatureName>): AppConfig<FeatureName> {
  return config;
}
