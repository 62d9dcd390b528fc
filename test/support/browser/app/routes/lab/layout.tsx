import { useCallback, useState } from "react";
import { Link, Outlet } from "react-router";

export default function Lab() {
  const [lines, setLines] = useState<{ id: number; text: string }[]>([]);
  const log = useCallback((event: string, detail?: unknown) => {
    const text = detail === undefined ? event : `${event} ${JSON.stringify(detail)}`;
    setLines((earlier) => [...earlier, { id: earlier.length, text }]);
  }, []);
  return (
    <main style={{ maxWidth: 640, padding: 24 }}>
      <title>Lab</title>
      <h1>Lab</h1>
      <Outlet context={log} />
      <div role="log">
        {lines.map(({ id, text }) => (
          <p key={id}>{text}</p>
        ))}
      </div>
      <Link to="/">Leave</Link>
    </main>
  );
}
