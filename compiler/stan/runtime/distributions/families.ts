export * from "../../../../shared/model/families/table.js";
