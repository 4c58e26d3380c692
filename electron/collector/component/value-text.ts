export { collectorText } from '../../otlp/collector-text';
