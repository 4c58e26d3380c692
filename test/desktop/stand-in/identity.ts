/** Loaded first in every mode, also when the executable runs as Node: what tells a program that it is in Electron. */
Object.assign(process.versions, { electron: process.env.STAND_IN_VERSION });
if (process.env.STAND_IN_EXECUTABLE) process.execPath = process.env.STAND_IN_EXECUTABLE;
