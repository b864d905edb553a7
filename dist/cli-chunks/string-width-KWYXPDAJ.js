import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{stringWidth}from"./chunk-FJY5VEXX.js";import"./chunk-OIZLSYH6.js";export{stringWidth as default};
