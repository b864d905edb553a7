import { describeContract } from "./contract.js";

describeContract("codex");
