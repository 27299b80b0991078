export const repairRoutes = {};
