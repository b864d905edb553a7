import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-MSVOU6MQ.js";import"./chunk-6TUGXF7U.js";import"./chunk-OIZLSYH6.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
