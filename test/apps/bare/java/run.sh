#!/bin/sh
set -e
mvn --batch-mode --version
javac -d classes Shop.java
exec java -cp classes Shop
