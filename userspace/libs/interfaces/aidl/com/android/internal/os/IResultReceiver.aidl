package com.android.internal.os;

import android.os.Bundle;

/** Is sent the result of some work, such as the exit code of a shell command. */
oneway interface IResultReceiver {
    void send(int resultCode, in @nullable Bundle resultData);
}
