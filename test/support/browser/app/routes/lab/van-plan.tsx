import { Form, Link, useActionData, useLoaderData } from "react-router";

// Neither checks who is asking: the page's role must do that.
export const loader = () => ({ stops: "Dover, Deal and Sandwich" });
export const action = () => ({ said: "The vans are on their way." });

export default function VanPlan() {
  return (
    <>
      <p>{useLoaderData().stops}</p>
      <Form method="post">
        <button type="submit">Dispatch</button> <output>{useActionData()?.said}</output>
      </Form>
      <Link to="monday">Monday</Link>
    </>
  );
}
