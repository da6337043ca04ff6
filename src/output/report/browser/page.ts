// The script of every page but the explorer.
import './save-charts.js';
import './sortable-table.js';
