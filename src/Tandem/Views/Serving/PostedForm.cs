using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;
using Tandem.Bounds;
using Tandem.Buffers;
using Tandem.Connections;

namespace Tandem.Views;

/// <summary>
/// Reads a form post as it arrives. Tandem's own fields come first, so a file is read only after its sender has been
/// checked, and goes straight to the field whose limits apply to it.
/// </summary>
internal sealed class PostedForm(HttpContext context, ConnectionServices services)
{
    /// <summary>The standard allows 70 characters. One longer than this is left to ASP.NET Core to refuse.</summary>
    private const int LongestBoundary = 128;

    private readonly LiveLimits limits = services.Limits;
    private readonly Dictionary<string, StringValues> fields = [];
    private MultipartReader? parts;
    private (PartName Name, MultipartSection Section)? file;
    private IReadOnlyList<IFormFile> bufferedFiles = [];
    private int fieldCount;
    private long textBytes;

    public bool HasFiles { get; private set; }

    public string? this[string name] => fields.GetValueOrDefault(name) is [var first, ..] ? first : null;

    /// <summary>Reads up to the first file.</summary>
    /// <exception cref="BadHttpRequestException">The body is no form, or is over a limit.</exception>
    public async Task StartAsync()
    {
        var request = context.Request;
        if (!request.HasFormContentType)
        {
            throw new BadHttpRequestException("A live page takes only its own forms as posts.", StatusCodes.Status415UnsupportedMediaType);
        }

        var boundary = HeaderUtilities.RemoveQuotes(MediaTypeHeaderValue.Parse(request.ContentType).Boundary).Value;
        if (boundary is not { Length: > 0 and <= LongestBoundary } || context.Features.Get<IFormFeature>()?.Form is not null)
        {
            // Middleware may have read the form already.
            if (context.Features.Get<IFormFeature>()?.Form is null)
            {
                await Guard(AwaitBodyAsync());
            }

            var form = await Guard(request.ReadFormAsync(context.RequestAborted));
            foreach (var (name, values) in form)
            {
                Array.ForEach(values.ToArray(), value => Add(boundary is null ? name : PartName.Unescape(name), value ?? ""));
            }

            bufferedFiles = form.Files;
            return;
        }

        // Each file field has a limit of its own, and so has the text.
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } bodySize)
        {
            bodySize.MaxRequestBodySize = null;
        }

        parts = new MultipartReader(boundary, request.Body);
        await Guard(ReadFieldsAsync());
    }

    /// <summary>Reads the rest, and offers each file to <paramref name="tryReceive"/>.</summary>
    public async Task FinishAsync(Func<PostedFile, Task<bool>> tryReceive)
    {
        foreach (var buffered in bufferedFiles)
        {
            await using var content = buffered.OpenReadStream();
            await Guard(ReceiveAsync(PartName.AsBrowsersWrite(buffered.ContentDisposition) ?? new(buffered.Name, buffered.FileName), buffered.ContentType, content));
        }

        while (file is var (name, section))
        {
            await Guard(ReceiveAsync(name, section.ContentType, section.Body));
            await Guard(ReadFieldsAsync());
        }

        async Task<bool> ReceiveAsync(PartName name, string? contentType, Stream content)
        {
            Count(0);
            HasFiles = true;
            return await tryReceive(new(name.Field, name.File!, contentType, content))
                ? true
                : throw new BadHttpRequestException("The form has a file in a field that is no LiveUpload of this page.");
        }
    }

    /// <summary>The app's fields as an event's payload, over the form's <c>live-value-*</c> attributes.</summary>
    public JsonElement ToPayload()
    {
        using var json = PooledBuffer.Rent();
        json.Write((byte)'{');
        foreach (var (key, values) in fields)
        {
            var isValue = key.StartsWith(FormFallback.ValuePrefix, StringComparison.Ordinal);
            var name = isValue ? key[FormFallback.ValuePrefix.Length..] : key;
            if (isValue ? !fields.ContainsKey(name) : !key.StartsWith('$'))
            {
                json.WriteItem(name);
                json.Write(values.Count == 1 ? ":"u8 : ":["u8);
                for (var index = 0; index < values.Count; index++)
                {
                    json.Write(index > 0 ? ","u8 : []);
                    json.WriteString(values[index]);
                }

                json.Write(values.Count == 1 ? [] : "]"u8);
            }
        }

        json.Write((byte)'}');
        return JsonElement.Parse(json.Span);
    }

    private static BadHttpRequestException NoRoom() => new(Failure.NoRoom.Message, StatusCodes.Status503ServiceUnavailable);

    private static void Hold(RequestTransfer arrival, long bytes)
    {
        if (bytes > EventQueue.Allowance && !arrival.TryHold(bytes))
        {
            throw NoRoom();
        }
    }

    private async Task<T> Guard<T>(Task<T> reading)
    {
        try
        {
            return await reading;
        }
        catch (Exception exception) when (exception is InvalidDataException or NotSupportedException or (IOException and not BadHttpRequestException))
        {
            throw new BadHttpRequestException($"The form could not be read. {exception.Message}", exception);
        }
        catch (OperationCanceledException) when (!context.RequestAborted.IsCancellationRequested)
        {
            throw NoRoom();
        }
    }

    /// <summary>Lets the body arrive, within the limits, before ASP.NET Core reads it. Escaping may have tripled its text.</summary>
    private async Task<bool> AwaitBodyAsync()
    {
        using var arrival = RequestTransfer.OfBody(services.Budgets, context);
        var reader = context.Request.BodyReader;
        for (var isWhole = false; !isWhole;)
        {
            var read = await reader.ReadAsync();
            var length = read.Buffer.Length;
            isWhole = read.IsCompleted;
            reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            CheckSize(length / 4);
            if (read.IsCanceled)
            {
                throw NoRoom();
            }

            Hold(arrival, length);
        }

        return true;
    }

    /// <summary>Returns whether it stopped at a file.</summary>
    private async Task<bool> ReadFieldsAsync()
    {
        using var arrival = RequestTransfer.OfBody(services.Budgets, context);
        while (await parts!.ReadNextSectionAsync(context.RequestAborted) is { } section)
        {
            var name = PartName.Of(section);
            if (name is { File.Length: > 0 })
            {
                file = (name, section);
                return true;
            }

            using var text = PooledBuffer.Rent();
            while (await section.Body.ReadAsync(text.GetMemory(1024), context.RequestAborted) is > 0 and var count)
            {
                text.Advance(count);
                CheckSize(textBytes + text.Length);
                Hold(arrival, 2 * (textBytes + text.Length));
            }

            if (name is { File: null })
            {
                Add(name.Field, text.ToString());
            }
            else
            {
                Count(text.Length);
            }
        }

        file = null;
        return false;
    }

    private void Add(string name, string value)
    {
        Count(name.Length + Encoding.UTF8.GetByteCount(value));
        fields[name] = StringValues.Concat(fields.GetValueOrDefault(name), value);
    }

    private void Count(int bytes)
    {
        CheckSize(textBytes += bytes);
        if (++fieldCount > limits.MaxFormFields + FormFallback.OwnFields)
        {
            throw new BadHttpRequestException($"The form has more than {limits.MaxFormFields} fields.", StatusCodes.Status413PayloadTooLarge);
        }
    }

    private void CheckSize(long bytes)
    {
        if (bytes > limits.MaxMessageBytes)
        {
            throw new BadHttpRequestException($"The form's text is over the limit of {limits.MaxMessageBytes} bytes. Go back and shorten it.", StatusCodes.Status413PayloadTooLarge);
        }
    }
}
