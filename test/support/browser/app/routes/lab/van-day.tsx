// It has no loader, and must be guarded all the same.
export default function VanDay() {
  return <p>The rota of one day.</p>;
}
