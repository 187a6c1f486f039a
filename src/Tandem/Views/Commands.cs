using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Forms;

namespace Tandem.Views;

/// <summary>What the client is to do after its next patch.</summary>
internal sealed class Commands
{
    private List<Action<PooledBuffer>>? pending;

    public bool IsEmpty => pending is null;

    /// <summary>The URLs of the pending downloads, for a browser that has no script to run commands.</summary>
    public string[] Downloads { get; private set; } = [];

    /// <summary>One command has both, so that a view that is mounted anew needs none more to say that it has no head.</summary>
    public void Title(string title, string? head) => Add("title", output =>
    {
        output.WriteItem(title);
        if (head is not null)
        {
            output.WriteItem(head);
        }
    });

    public void Url(string url, bool replace, bool navigated) => Add("url", output =>
    {
        output.WriteItem(url);
        output.Write(replace ? ",true,"u8 : ",false,"u8);
        output.WriteBoolean(navigated);
    });

    public void Redirect(string url, string? flashCookie) => Add("redirect", output =>
    {
        output.WriteItem(url);
        if (flashCookie is not null)
        {
            output.WriteItem(flashCookie);
        }
    });

    public void Event(string name, byte[] payload) => Add("event", output =>
    {
        output.WriteItem(name);
        output.Separate();
        output.Write(payload);
    });

    public void Download(string url, string fileName)
    {
        Downloads = [.. Downloads, url];
        Add("download", output =>
        {
            output.WriteItem(url);
            output.WriteItem(fileName);
        });
    }

    public void Reset() => Add("reset", static _ => { });

    /// <summary>A form that <paramref name="owner"/> renders has been given a model, so its drafts are void.</summary>
    public void Model(int owner, FormState form, string[] otherIds, bool isSame) => Add("model", output =>
    {
        OpenForm(output, owner, form, otherIds);
        output.WriteKey("same"u8).WriteBoolean(isSame);
        output.Write((byte)'}');
    });

    /// <summary>A command about some fields of a form, if there are any.</summary>
    public void Fields(string command, int owner, FormState form, string[] otherIds, IReadOnlyCollection<string> names)
    {
        if (names.Count > 0)
        {
            Add(command, output =>
            {
                OpenForm(output, owner, form, otherIds);
                WriteList(output.WriteKey("fields"u8), names.Select(FieldNames.ToPath));
                output.Write((byte)'}');
            });
        }
    }

    /// <summary>Reports a failure that no event is waiting to hear of.</summary>
    public void Error(Failure failure) => Add("error", output =>
    {
        output.Write(",{"u8);
        WriteFailure(output, failure);
        output.Write((byte)'}');
    });

    /// <summary>Writes a failure's properties as a view's client reads them.</summary>
    public static void WriteFailure(PooledBuffer output, Failure failure)
    {
        Frame.WriteFailure(output, failure.Code, failure.Message, failure.Detail);
        if (failure.Notice is { } notice)
        {
            output.WriteKey("notice"u8).WriteString(notice);
        }
    }

    /// <summary>Writes the <c>c</c> property, if there are commands, and forgets them.</summary>
    public void WriteTo(PooledBuffer output)
    {
        if (pending is null)
        {
            return;
        }

        output.WriteKey("c"u8).Write((byte)'[');
        foreach (var write in pending)
        {
            write(output);
        }

        output.Write((byte)']');
        (pending, Downloads) = (null, []);
    }

    private static void OpenForm(PooledBuffer output, int owner, FormState form, string[] otherIds)
    {
        output.Write(",{"u8);
        output.WriteKey("owner"u8).WriteNumber(owner);
        output.WriteKey("id"u8).WriteString(form.Id);
        WriteList(output.WriteKey("others"u8), otherIds);
        WriteList(output.WriteKey("members"u8), form.Binder.Members.Select(member => FieldNames.ToPath(member.Name)));
    }

    private static void WriteList(PooledBuffer output, IEnumerable<string> names)
    {
        output.Write((byte)'[');
        foreach (var name in names)
        {
            output.WriteItem(name);
        }

        output.Write((byte)']');
    }

    private void Add(string name, Action<PooledBuffer> writeArguments) => (pending ??= []).Add(output =>
    {
        output.Separate();
        output.Write((byte)'[');
        output.WriteString(name);
        writeArguments(output);
        output.Write((byte)']');
    });
}
