import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{run}from"./chunk-GT4KRYOM.js";import"./chunk-OIZLSYH6.js";export{run};
