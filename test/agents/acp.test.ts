import { describeContract } from "./contract.js";

describeContract("gemini --acp");
describeContract("opencode acp");
