import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-56EJEXIR.js";import"./chunk-2MFEBOZT.js";import"./chunk-QKIXUKRD.js";import"./chunk-KO6M7NJZ.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
