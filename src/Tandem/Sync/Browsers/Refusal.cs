using Tandem.CompilerServices;
using Tandem.Connections;

namespace Tandem.Sync;

/// <summary>Why a browser's change is refused. The message is sent to that browser.</summary>
internal sealed class Refusal(string code, string message) : Exception(message)
{
    public const string Invalid = Failure.Invalid;
    public const string TooLarge = "too-large";

    public string Code => code;

    public static Refusal UnknownPath(string path) => new("unknown-path", $"There is no {path}.");

    public static Refusal ReadOnly(string path) => new("read-only", $"{path} is not writable from a browser.");

    public static Refusal TooDeep() => new(TooLarge, $"A browser can't nest more than {NodeReader.MaxDepth} levels deep.");

    public static Refusal NoRoom() => new(TooLarge, "The server has no room for this object to grow.");

    public static Refusal WrongType(string path, SyncedType type) => new("wrong-type", $"{path} takes {type.Kind switch
    {
        NodeKind.List => "an array",
        NodeKind.Dictionary => "an object",
        _ => "a value of type " + (Nullable.GetUnderlyingType(type.ClrType) ?? type.ClrType).Name,
    }}{(type.IsNullable ? ", or null" : "")}.");
}
