export { MessageBudget as ResultBudget } from "../server/wire/message-budget.ts";
