import { FeatureGate, useResourceContext } from "#ledge/client";

export default function Context() {
  const { hasScope, userPreferences, setPreference } = useResourceContext();
  return (
    <>
      <p title="Feature">
        <FeatureGate flag="lab" fallback="Off">
          On
        </FeatureGate>
      </p>
      <p title="Scopes">{JSON.stringify([hasScope(["a", "b"]), hasScope(["a", "b"], { all: true })])}</p>
      <p title="Preferences">{JSON.stringify(userPreferences)}</p>
      <button onClick={() => void setPreference("density", "high")}>Prefer</button>
    </>
  );
}
