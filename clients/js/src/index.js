export { bindText } from "./bind-text.js";
export { createClient } from "./client.js";
export { connect } from "./connect.js";
export { GraphkeepError } from "./http.js";
export { ExactNumber } from "./json.js";
