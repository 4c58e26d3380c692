/** `PUT /api/demo` starts or stops the demo shop's traffic. */
export interface DemoRequest {
  running: boolean;
}
