export const summaryRoutes = {};
