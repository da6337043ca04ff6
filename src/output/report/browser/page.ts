// The script of every page without an explorer.
import './save-charts.js';
import './sortable-table.js';
