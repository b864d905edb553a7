import { describeContract } from "./contract.js";

describeContract("gemini --acp");
