namespace OpcBridge.Core.Values;

/// <summary>The span of an analog value, and its unit.</summary>
public sealed record Scale(double Low, double High, string? Unit = null);
