namespace Tandem.Sessions;

/// <summary>Values by key, with the memory that they take. For one thread at a time.</summary>
internal sealed class StoredValues
{
    /// <summary>The objects and dictionary entries around a set of values, and around each value.</summary>
    private const int SetOverhead = 512, ValueOverhead = 96;

    private readonly Dictionary<string, byte[]> values = [];

    public long Bytes { get; private set; } = SetOverhead;

    public string[] Keys => [.. values.Keys];

    public byte[]? Get(string key) => values.GetValueOrDefault(key);

    /// <summary>What <see cref="Bytes"/> would be with a key set to a value, or with null removed.</summary>
    public long BytesWith(string key, byte[]? value) => Bytes - SizeOf(key, Get(key)) + SizeOf(key, value);

    public void Set(string key, byte[] value) => (Bytes, values[key]) = (BytesWith(key, value), value);

    public bool Remove(string key)
    {
        Bytes = BytesWith(key, null);
        var existed = values.Remove(key);
        if (values.Count < values.Capacity / 4)
        {
            values.TrimExcess();
        }

        return existed;
    }

    private static long SizeOf(string key, byte[]? value) => value is null ? 0 : ValueOverhead + (2L * key.Length) + value.Length;
}
