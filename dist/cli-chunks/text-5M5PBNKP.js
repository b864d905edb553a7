import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-Q24U2333.js";import"./chunk-X6VG63ND.js";import"./chunk-WGNRO2CW.js";import"./chunk-FJY5VEXX.js";import"./chunk-GT4KRYOM.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
