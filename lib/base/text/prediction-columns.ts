/** The header of a backtest's `--predictions` file. */
export const PREDICTION_COLUMNS = 'id,time,origin,destination,prediction,low,high,actual,version,geodesic_m';
/** A file of readings has this column after those. */
export const COLD_START_COLUMN = 'cold_start';
