using System.Buffers;
using System.Text.Json;
using Tandem.Json;

namespace Tandem.PubSub;

/// <summary>The messages of the app's own topics. During a deploy, the node that reads one may have another version of its type.</summary>
internal sealed class AppCodec<T>(JsonSerializerOptions options) : IMessageCodec<T>
{
    public void Write(IBufferWriter<byte> output, T message) => output.Write(Margin.Join(StoredJson.Of(message, options)));

    public T Read(ReadOnlyMemory<byte> bytes) => Margin.Split(bytes).Read<T>(options);
}
