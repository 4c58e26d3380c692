import { SIGNALS } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { sendingExporter } from '../../component/sending';
import { Balancer, totalOf } from './balancer';
import { loadBalancingConfig } from './config';
import { KEYS_OF } from './routing';

/** Spreads telemetry over OTLP backends, so that what belongs together reaches the same one. */
export const loadBalancingExporter = defineExporter({
  type: 'load_balancing',
  signals: SIGNALS,
  config: loadBalancingConfig,
  objectionTo: (signal, { routing_key: key }) =>
    key === '' || KEYS_OF[signal].includes(key)
      ? undefined
      : `can't route ${signal} by ${key}; use ${KEYS_OF[signal].join(', ')}`,
  create(config, context) {
    const balancer = new Balancer(config, context);
    if (!config.sending_queue.enabled && !config.retry_on_failure.enabled && config.timeout === 0) return balancer;
    const front = sendingExporter(config, context, {
      address: () => undefined,
      start: () => balancer.start(),
      shutdown: () => balancer.shutdown(),
      send: (outgoing) => balancer.export({ ...outgoing.batch(), client: outgoing.client }),
    });
    return {
      ...front,
      // What leaves the front queue is sent only once a backend has it.
      delivery: (signal) => totalOf([balancer.delivery(signal), { ...front.delivery?.(signal), sent: 0 }]),
    };
  },
});
