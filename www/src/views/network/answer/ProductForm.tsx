// Beside a simulated result, the answer that product form would give.

import type { JSX } from "preact";
import { DataTable, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import { figure, percent } from "../../../format";
import { className } from "../names";
import type { Answer } from "../solver";
import { perUnit, withUnit } from "../units";

/** A product-form figure, and how far the simulated one is from it. */
function Beside({ value, simulated }: Record<"value" | "simulated", number | null | undefined>): JSX.Element {
  if (!value || typeof simulated !== "number") return <>{figure(value)}</>;
  const ratio = simulated / value;
  const change =
    ratio >= 2 ? `×${figure(ratio, 2)}` : (ratio > 1 ? "+" : "−") + percent(Math.abs(ratio - 1), 0);
  return (
    <>
      {figure(value)}
      {Math.abs(ratio - 1) >= 0.005 && <span class="margin"> (simulated: {change})</span>}
    </>
  );
}

export function ProductForm({ model, solution, productForm }: Answer): JSX.Element | null {
  if (productForm === undefined) return null;
  if (typeof productForm === "string")
    return <small>With product form, there is no answer: {productForm}.</small>;
  return (
    <DataTable
      label="Results with product form"
      columns={[
        <Term means={TERMS.product_form}>With product form</Term>,
        perUnit("Throughput", model),
        withUnit("Response time", model),
      ]}
      rows={model.classes.map((_, r) => [
        className(model, r),
        <Beside value={productForm.throughput[r]} simulated={solution.throughput[r]} />,
        <Beside value={productForm.response_time[r]} simulated={solution.response_time[r]} />,
      ])}
    />
  );
}
