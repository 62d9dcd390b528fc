import { deliverMail, MAIL } from "../mail/operation.ts";
import { defineEffect } from "./define-effect.ts";

export const mailEffect = defineEffect({
  name: MAIL,
  undoWarning: "sent mail",
  deliver: (delivery) => deliverMail(delivery.mail)(delivery),
});
