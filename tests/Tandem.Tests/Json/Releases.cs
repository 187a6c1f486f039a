using System.Text.Json.Serialization;

namespace Tandem.Tests.Json;

/// <summary>An app's types before a deploy.</summary>
internal static partial class Before
{
    internal enum Shipping
    {
        Standard,
        Express,
        Pigeon,
    }

    [Flags]
    internal enum Extras : ulong
    {
        None = 0,
        Wrapped = 1,
        Insured = 1UL << 63,
    }

    internal sealed record Order(string Item, Shipping Shipping);

    internal sealed record Depot(Shipping? Maybe, Extras Extras, int Count, Order[] Orders, Dictionary<Shipping, List<Shipping>> Routes, (Shipping, int) Pair, Step[] Steps);

    [JsonDerivedType(typeof(Ship), "ship")]
    [JsonDerivedType(typeof(Wrap), "wrap")]
    internal abstract record Step;

    internal sealed record Ship(Shipping How) : Step;

    internal sealed record Wrap(Extras How) : Step;

    internal sealed record Line(string Product, int Quantity);

    internal sealed partial class Page
    {
        [Keep] public Order? Order { get; set; }

        [Keep] public Line? Line { get; set; }
    }

    [JsonSerializable(typeof(Depot))]
    [JsonSerializable(typeof(Line))]
    internal sealed partial class Types : JsonSerializerContext;
}

/// <summary>The same types after it. Members have come in front, and one has gone.</summary>
internal static partial class After
{
    internal enum Delivery
    {
        Pickup,
        Standard,
        Express,
    }

    [Flags]
    internal enum Extras : ulong
    {
        None = 0,
        Signed = 1,
        Wrapped = 2,
        Insured = 4,
    }

    internal sealed record Order(string Item, Delivery Shipping);

    internal sealed record Depot(Delivery? Maybe, Extras Extras, int Count, List<Order> Orders, Dictionary<Delivery, List<Delivery>> Routes, (Delivery, int) Pair, Step[] Steps);

    [JsonDerivedType(typeof(Ship), "ship")]
    [JsonDerivedType(typeof(Wrap), "wrap")]
    internal abstract record Step;

    internal sealed record Ship(Delivery How) : Step;

    internal sealed record Wrap(Extras How) : Step;

    internal sealed record RenamedText(string Article, int Quantity);

    internal sealed record RenamedNumber(string Product, int Amount);

    internal sealed class RenamedSetter
    {
        public string Product { get; set; } = "";

        public int Amount { get; set; }
    }

    internal sealed record Retyped(string Product, string Quantity);

    internal sealed record Grown(string Product, int Quantity, int Discount, string? Note, string Unit = "piece")
    {
        public List<string> Tags { get; set; } = [];
    }

    internal sealed partial class Page
    {
        [Keep] public Order? Order { get; set; }

        [Keep] public RenamedText Line { get; set; } = new("none", 0);
    }

    [JsonSerializable(typeof(Depot))]
    [JsonSerializable(typeof(RenamedText))]
    [JsonSerializable(typeof(RenamedNumber))]
    [JsonSerializable(typeof(RenamedSetter))]
    [JsonSerializable(typeof(Retyped))]
    [JsonSerializable(typeof(Grown))]
    internal sealed partial class AfterTypes : JsonSerializerContext;
}
