/** Import uPlot from here, so that it loads after the mending. */
import './posix-locale';
import 'uplot/dist/uPlot.min.css';

export { default } from 'uplot';
