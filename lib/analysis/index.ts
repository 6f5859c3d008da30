export { type ObservedOrder, observedOrder } from "./order.js";
