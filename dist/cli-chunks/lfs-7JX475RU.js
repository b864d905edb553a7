import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-MC7WNCT7.js";import"./chunk-GT4KRYOM.js";import"./chunk-OIZLSYH6.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
