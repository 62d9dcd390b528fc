import { defineForm } from "#ledge/stored-forms";

export const feedbackForm = defineForm({
  slug: "feedback",
  version: 2,
  audience: "public",
  description: "Tell us how it went.",
  experimental: true,
  tags: ["shop"],
  notify: ["desk@example.com"],
  workflow: "thankForFeedback",
  schema: {
    entity: "Shop feedback",
    steps: {
      visit: [
        { key: "spent", type: "number", label: "Money spent", required: true },
        { key: "gross", type: "calculated", formula: "withTax(spent)" },
        { key: "remark", type: "textarea", condition: "spent > 10" },
      ],
    },
  },
});
