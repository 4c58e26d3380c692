"""Runs moto on a free loopback port, and prints the port. Each line of input is a boto3 call, answered in a line."""
import json
import logging
import sys

import boto3
from moto.server import ThreadedMotoServer

logging.getLogger("werkzeug").setLevel(logging.ERROR)
server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
server.start()
port = server.get_host_and_port()[1]
print(port, flush=True)


def client(service, **credentials):
    return boto3.client(service, region_name="eu-west-1", endpoint_url=f"http://127.0.0.1:{port}", **credentials)


def credentials_of(role):
    given = client("sts").assume_role(RoleArn=role, RoleSessionName="test")["Credentials"]
    return {
        "aws_access_key_id": given["AccessKeyId"],
        "aws_secret_access_key": given["SecretAccessKey"],
        "aws_session_token": given["SessionToken"],
    }


for line in sys.stdin:
    service, operation, parameters, role = json.loads(line)
    answer = getattr(client(service, **(credentials_of(role) if role else {})), operation)(**parameters)
    print(json.dumps(answer, default=str), flush=True)
server.stop()
