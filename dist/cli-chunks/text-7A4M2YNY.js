import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-VFIRRLAO.js";import"./chunk-IPGCFV3P.js";import"./chunk-QM46SWTU.js";import"./chunk-FJY5VEXX.js";import"./chunk-HISCCOGH.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
