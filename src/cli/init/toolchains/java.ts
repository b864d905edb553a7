import { globsBelow, type ProjectFiles } from "../project-files.js";
import { type Detector, present, type ToolchainStep, toolVersion } from "./toolchain.js";

const GRADLE_FILES = ["build.gradle.kts", "build.gradle", "settings.gradle.kts", "settings.gradle"];

export const java: Detector = (files) => {
  const script = files.find(...GRADLE_FILES);
  if (script && (files.find("gradlew") || !files.find("pom.xml"))) {
    const gradle = `${wrapperOr(files, "gradlew", "gradle")} --no-daemon`;
    const own = [...GRADLE_FILES, "gradle.properties", "gradle/libs.versions.toml"].filter((name) => files.find(name));
    const below = GRADLE_FILES.flatMap((name) => globsBelow(files, name));
    const scripts = files.paths.filter((path) => /(^|\/)build\.gradle(\.kts)?$/.test(path)).slice(0, 50);
    const named =
      /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|JavaVersion\.VERSION_|sourceCompatibility\s*=\s*["']?)(?:1[._])?(\d+)/;
    return {
      name: "Gradle",
      evidence: script,
      setup: `${gradle} --quiet dependencies`,
      setupInputs: [...own, ...below],
      verify: `${gradle} check`,
      notes: ['verify runs the task "check", which includes the tests.'],
      steps: [setupJava(files, "gradle", named.exec(scripts.map(files.read).join("\n"))?.[1])],
    };
  }
  if (!files.find("pom.xml")) return undefined;
  const maven = `${wrapperOr(files, "mvnw", "mvn")} -B`;
  const pom = files.read("pom.xml");
  const named = /<(?:java\.version|maven\.compiler\.(?:release|source|target)|release)>\s*(?:1\.)?(\d+)\s*</;
  return {
    name: "Maven",
    evidence: "pom.xml",
    // Modules that depend on each other cannot be downloaded, which is no failure.
    setup: `${maven} -q dependency:go-offline${pom.includes("<modules>") ? " --fail-never" : ""}`,
    setupInputs: ["pom.xml", ...globsBelow(files, "pom.xml")],
    verify: `${maven} verify`,
    notes: ['verify runs the phase "verify", which includes the tests.'],
    steps: [setupJava(files, "maven", named.exec(pom)?.[1])],
  };
};

/** A wrapper that was committed on Windows cannot be executed. */
function wrapperOr(files: ProjectFiles, wrapper: string, program: string): string {
  return files.find(wrapper) ? present(!files.isExecutable(wrapper) && "sh", `./${wrapper}`).join(" ") : program;
}

function setupJava(files: ProjectFiles, cache: string, inBuild?: string): ToolchainStep {
  const pinned =
    files.read(".java-version") || toolVersion(files, "java") || /^java=(.*)/m.exec(files.read(".sdkmanrc"))?.[1];
  const stated = /(?:^|-)(?:1\.)?(\d+)/.exec(pinned ?? "")?.[1];
  // Gradle itself needs 17, whatever version it compiles for.
  const version = stated ?? String(Math.max(Number(inBuild ?? 21), cache === "gradle" ? 17 : 8));
  return { uses: "actions/setup-java@v5", with: { distribution: "temurin", "java-version": version, cache } };
}
