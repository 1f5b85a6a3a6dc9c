global using OpcBridge.Core.Statuses;
global using OpcBridge.Core.Values;
global using OpcBridge.Devices.Points;
global using OpcBridge.Devices.Tests.Support;
global using OpcBridge.Simulation.Lines;
global using OpcBridge.Simulation.Modules;
global using static OpcBridge.Devices.Tests.Support.Rig;
