namespace OpcBridge.Import.Tables;

public enum TableColumn
{
    Name,
    Address,
    Type,
    Scale,
    Unit,
    Access,
    Table,
    Function,
    Length,
    Description,
}

public enum AddressForm
{
    Decimal,
    Hex,
    Reference,
}

public enum ScaleMeaning
{
    Multiply,
    Divide,
    Exponent,
    Decimals,
}

/// <summary>What the user says of a register list. Null is not given.</summary>
public sealed record TableOptions
{
    /// <summary>The heading <c>none</c> turns that column off.</summary>
    public Dictionary<TableColumn, string> Headings { get; init; } = [];

    /// <summary>The types of the list's own words. The empty word stands for an empty cell.</summary>
    public Dictionary<string, string> Types { get; init; } = [];

    public string? Sheet { get; init; }

    public AddressForm? Addresses { get; init; }

    /// <summary>The address that the list gives to offset 0.</summary>
    public int? FirstAddress { get; init; }

    public string? Table { get; init; }

    public string? Order { get; init; }

    public ScaleMeaning? Scale { get; init; }
}
